bash .ci/python
npm run build
