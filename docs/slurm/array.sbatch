#!/usr/bin/env bash
# A job array with no server. Untried on a real SLURM cluster.
#   job=$(sbatch --parsable array.sbatch)
#   sbatch --dependency=afterok:$job --wrap "rsdra merge results"
#SBATCH --array=1-20
#SBATCH --cpus-per-task=8
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@60

# N is written out, so that a single task can be submitted again with --array=7.
exec rsdra run study.toml --method monte-carlo --samples 2000000 \
    --shard "$SLURM_ARRAY_TASK_ID/20" --out results
