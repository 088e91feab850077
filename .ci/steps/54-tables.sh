# Arrow and Parquet against their readers in Python, scanFrames against NumPy, and the Snakemake workflow.
.ci/python-production
node --test --test-concurrency=2 --test-reporter=spec test/peers/{pyarrow,snakemake}.check.mjs
