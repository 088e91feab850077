npm run lint
.ci/apt clang-format-22
git ls-files -z '*.cc' '*.c' '*.h' | xargs -0 clang-format-22 --dry-run --Werror
.venv/bin/ruff check --quiet .
.venv/bin/ruff format --check --quiet .
