# A Snakemake profile for Slurm. Add your slurm_partition and slurm_account to default-resources.
executor: slurm
jobs: 100
keep-going: true
rerun-incomplete: true
# How many seconds a shared file system may take to show a job's output.
latency-wait: 60
default-resources:
  runtime: 60 # minutes
