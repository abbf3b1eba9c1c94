import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    globalSetup: ['test/helpers/global-setup.js'],
    setupFiles: ['test/helpers/setup.js'],
    // Limits against hangs, not speed targets: real MPI jobs share the machine with everything else.
    testTimeout: 120_000,
    hookTimeout: 300_000,
    // Most suites spend much of their time waiting for Slurm.
    maxWorkers: 2,
  },
});
