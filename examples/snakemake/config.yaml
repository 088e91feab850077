# Change any of these here, or with --config NAME=VALUE.

# The folder of FCIO and ORCA files, compressed or not, and the one for the results.
runs: runs
results: results

# The command, which every node must find: for example /shared/daqio/node_modules/.bin/daqio.
daqio: daqio

convert_options: --by-channel
hist_options: --field wf_amplitude

# The cores of each job.
threads: 2

# Whether a cut input counts as done, with its whole records and a warning. Otherwise its jobs fail.
accept_data_loss: true
