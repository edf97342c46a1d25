import { defineConfig } from 'vitest/config';

// test/slow is for .ci/run, which sets this.
const exclude = ['**/node_modules/**', ...(process.env.PMEMSH_SLOW ? [] : ['test/slow/**'])];

export default defineConfig({
  test: {
    include: ['{test,examples}/**/*.test.ts'],
    exclude,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: '100%',
  },
});
