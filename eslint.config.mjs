import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { layers } from './scripts/eslint-layers.mjs';

export default tseslint.config(
  { ignores: ['**/build', 'deps', 'dist', 'prebuilds', '.venv'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    extends: [tseslint.configs.strict],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/prefer-literal-enum-member': 'off',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  { files: ['lib/**/*.ts'], plugins: { daqio: { rules: { layers } } }, rules: { 'daqio/layers': 'error' } },
  {
    // Only commands print. The library returns data, and reports through onWarning and onDamage.
    files: ['lib/{tasks,draw,fcio,io,common}/**/*.ts'],
    rules: {
      'no-console': 'error',
      'no-restricted-properties': [
        'error',
        ...['stdout', 'stderr', 'exit', 'exitCode'].map((property) => ({ object: 'process', property })),
      ],
    },
  },
);
