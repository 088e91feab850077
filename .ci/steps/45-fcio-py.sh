# The reader and the writer against fcio-py, on the recorded files in ../shared too.
node --test --test-reporter=spec test/peers/fcio-py.check.mjs
