import { createRequire } from 'node:module';

// .ci/install puts the linter's packages in .ci/tools.
const require = createRequire(new URL('tools/', import.meta.url));

export default [
  require('@eslint/js').configs.recommended,
  {
    languageOptions: { globals: require('globals').browser },
    rules: {
      eqeqeq: ['error', 'smart'],
      'no-unused-vars': ['error', { ignoreRestSiblings: true }],
      'no-var': 'error',
      'prefer-const': 'error',
    },
  },
];
