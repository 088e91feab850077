# The C library against fcio-py and transport.c, on the files in ../shared.
node --test --test-reporter=spec test/peers/libfcio.check.mjs
