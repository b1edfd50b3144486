import { idleAdd, MainContext } from 'gmain';

idleAdd(() => void process.stdout.write('dispatched'));
MainContext.default().iteration();
