# LH5 against legend-daq2lh5 and LEGEND's reader, Arrow against pyarrow, and the Snakemake workflow.
.ci/python-production
node --test --test-concurrency=2 test/peers/{legend,pyarrow,snakemake}.check.mjs
