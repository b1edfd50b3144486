export * from './fuzz.js';
export * from './processes.js';
export * from './resources.js';
