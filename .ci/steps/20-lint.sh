npm run lint
git ls-files -z '*.cc' '*.c' '*.h' | xargs -0 .venv/bin/clang-format --dry-run --Werror
.venv/bin/ruff check --quiet .
.venv/bin/ruff format --check --quiet .
