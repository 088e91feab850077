for group in fcio; do
  node ../shared/checks/conformance.mjs "$group"
done
