"""The compiled integrator, which knows no element, law or response by name. Start reading at `driver.py`.

Every function works on several samples at once, one in each vector lane. No lane's result may
depend on another's: a branch on `any_lane` only skips work whose result `select` would discard.
"""
