for group in fcio orca rogue stream; do
  node ../shared/checks/conformance.mjs "$group"
done
