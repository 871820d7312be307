// Paths count from the top of the source tree, where tests/studio/lint runs it.
import js from '@eslint/js';

const MARKUP_SINKS = ['innerHTML', 'outerHTML', 'insertAdjacentHTML', 'setHTMLUnsafe', 'write'];
const readable = (...names) => Object.fromEntries(names.map((name) => [name, 'readonly']));

export default [
  js.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: 'error' },
    rules: {
      complexity: ['error', 20],
      eqeqeq: 'error',
      'max-len': ['error', 120],
      'max-lines-per-function': ['error', 70],
      'no-eval': 'error',
      'no-implied-eval': 'error',
      'no-new-func': 'error',
      'no-shadow': 'error',
      'no-var': 'error',
      'prefer-const': 'error',
    },
  },
  {
    files: ['filters/studio/page/*.js'],
    rules: {
      'no-undef': 'off', // tsc knows the browser's names
      'no-restricted-properties': ['error', ...MARKUP_SINKS.map((property) => ({ property, message: 'Use dom.js.' }))],
    },
  },
  {
    files: ['tests/studio/*.js'],
    languageOptions: {
      globals: readable(
        'process',
        'console',
        'performance',
        'document',
        'window',
        'requestAnimationFrame',
        'MutationObserver',
      ),
    },
  },
];
