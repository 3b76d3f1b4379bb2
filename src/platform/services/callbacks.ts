import type { Undo } from '../clock/clock';
import type { ServiceContext } from './service';

/** Wraps a timer's or listener's callback, since an error that escapes one stops all the user's flows. */
export function guarded<Arguments extends unknown[]>(
  { outlet }: Pick<ServiceContext, 'outlet'>,
  callback: (...values: Arguments) => unknown,
): (...values: Arguments) => void {
  return (...values) => {
    try {
      const result = callback(...values);
      if (result instanceof Promise) result.catch((error) => outlet.fail(error));
    } catch (error) {
      outlet.fail(error);
    }
  };
}

/** Calls back soon, and then on every multiple of the host's tick. */
export function everyTick(context: Pick<ServiceContext, 'host' | 'outlet'>, callback: () => unknown): Undo {
  const { clock, pace } = context.host;
  const run = guarded(context, callback);
  const tick = (): void => {
    cancel = clock.after(pace.tickMs - (clock.nowMs() % pace.tickMs), tick);
    run();
  };
  let cancel = clock.after(0, tick);
  return () => cancel();
}
