// An HTTP service that searches for primes whenever it has nothing better to do.
import { createServer } from 'node:http';
import { idleAdd, MainContext, Priority, timeoutAddSeconds, unixSignalAdd } from 'gmain';

const context = MainContext.default();
const primes = [2];
let candidate = 1;

function testNextCandidate() {
  candidate += 2;
  const factor = primes.find((prime) => candidate % prime === 0 || prime * prime > candidate);
  if (candidate % factor !== 0) primes.push(candidate);
  return primes.length < 10_000_000;
}

const summary = () => ({ primes: primes.length, largest: primes.at(-1) });

const server = createServer(async (_request, response) => {
  // More urgent than the search, so it never waits for more than one step of that.
  const answer = await context.postTask(summary, { priority: Priority.HIGH });
  response.end(JSON.stringify(answer));
});

server.listen(Number(process.env.PORT ?? 0), '127.0.0.1', () => {
  console.log(`listening on http://127.0.0.1:${server.address().port}`);
});

const hosted = context.embed();
idleAdd(testNextCandidate, { priority: Priority.LOW, name: 'search' });
timeoutAddSeconds(10, () => {
  console.log(summary());
  return true;
});

for (const signal of ['SIGINT', 'SIGTERM']) {
  unixSignalAdd(signal, () => {
    hosted.dispose();
    server.close(() => console.log('stopped'));
  });
}
