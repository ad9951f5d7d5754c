"""Workers as SLURM jobs, through the package dask-jobqueue. Untried on a real SLURM cluster."""

from dask_jobqueue import SLURMCluster
from distributed import Client

import rsdra

if __name__ == "__main__":
    with SLURMCluster(cores=24, processes=1, memory="8GB", walltime="01:00:00") as cluster:
        cluster.scale(jobs=4)
        with Client(cluster) as client:
            result = rsdra.load_study("study.toml").run(scheduler=client, out="results")
    print(result.tables["limit_states"])
    print(rsdra.write_report("results"))
