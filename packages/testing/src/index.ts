export * from './processes.js';
export * from './resources.js';
