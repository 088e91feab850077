# Change any of these here, or with --config NAME=VALUE.

# The folder of FCIO and ORCA files, compressed or not, and the one for the results.
runs: runs
results: results

# The command, which every node must find: for example /shared/daqio/node_modules/.bin/daqio.
daqio: daqio

# An out_spec of legend-daq2lh5, whose {filekey} is the job's output. Without one, each channel gets a plain table.
out_spec: null

# Further flags, such as --compression zstd --level 3.
convert_options: null
hist_options: --field wf_amplitude

# The cores of each job.
threads: 2

# Whether a truncated input counts as done, with its whole records and a warning. Otherwise its jobs fail.
accept_data_loss: true
