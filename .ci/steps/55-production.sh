# LH5 and the pulse fields against LEGEND's tools, on the files in ../shared.
.ci/python-production
node --test --test-reporter=spec test/peers/legend.check.mjs
