#!/usr/bin/env bash
# One node. Submit it again to resume. Untried on a real SLURM cluster.
#SBATCH --nodes=1
#SBATCH --cpus-per-task=24
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@60

# With exec, the signal a minute before the limit reaches rsdra, which saves and exits.
exec rsdra run study.toml --out results
