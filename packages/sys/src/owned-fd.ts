import { beforeClose, close } from './close.js';
import { atWorkerExit } from './node-env.js';
import { Errno } from './platform.js';

/** The duty to close one open fd, shared by all who own it. */
interface Claim {
  readonly fd: number;
  readonly cancelExitHook: () => void;
  owners: number;
}

const claims = new Map<number, Claim>();
const isCurrent = (claim: Claim) => claims.get(claim.fd) === claim;

function dropClaim(fd: number): void {
  claims.get(fd)?.cancelExitHook();
  claims.delete(fd);
}
beforeClose(dropClaim);

const abandoned = new FinalizationRegistry<Claim>((claim) => {
  if (isCurrent(claim) && --claim.owners === 0) close(claim.fd);
});

/** An fd that is closed exactly once: on request, once garbage, or when its worker thread ends. */
export class OwnedFd {
  readonly #claim: Claim;

  constructor(readonly fd: number) {
    this.#claim = claims.get(fd) ?? { fd, cancelExitHook: atWorkerExit('close', fd), owners: 0 };
    this.#claim.owners++;
    claims.set(fd, this.#claim);
    abandoned.register(this, this.#claim, this);
  }

  /** Gives 0 or `-errno`: EBADF if the fd is closed already, whoever has its number now. */
  close(): number {
    return abandoned.unregister(this) && isCurrent(this.#claim) ? close(this.fd) : -Errno.EBADF;
  }

  /** Gives up ownership, and leaves the fd open. */
  release(): void {
    const claim = this.#claim;
    if (abandoned.unregister(this) && isCurrent(claim) && --claim.owners === 0) dropClaim(this.fd);
  }
}
