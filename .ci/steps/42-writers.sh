node ../shared/checks/everyday.mjs writers
