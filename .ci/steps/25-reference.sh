node scripts/api/check.mjs
