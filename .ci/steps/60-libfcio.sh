node --test test/peers/libfcio.check.mjs
