process.stdout.write('dispatched');
