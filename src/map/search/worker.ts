import { parentPort, workerData } from 'node:worker_threads';
import { makeBatch } from './attempt.js';

parentPort?.postMessage(makeBatch(workerData));
