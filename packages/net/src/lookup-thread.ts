// The module in which the pool looks names up.
export { resolveHost } from '@gmain/sys';
