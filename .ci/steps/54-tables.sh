# Arrow and Parquet against their readers in Python, scanFrames against NumPy, the Snakemake workflow, and the
# manual's Python examples.
.ci/python-production
node --test --test-concurrency=2 --test-reporter=spec test/peers/{pyarrow,snakemake,docs}.check.mjs
