import { parentPort, workerData } from 'node:worker_threads';
import { makeAttempt } from './attempt.js';
import type { Batch } from './threads.js';

const { search, attempts }: Batch = workerData;
parentPort?.postMessage(attempts.map((attempt) => makeAttempt(search, attempt)));
