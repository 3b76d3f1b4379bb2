import type { Problem } from '../../common/explanation';
import type { ServiceContext } from '../services/service';
import type { OwnDevice, OwnDeviceHandle } from './home-assistant';

export interface PricedDevice {
  update(currency: string, device: () => OwnDevice, values: Parameters<OwnDeviceHandle['update']>[0]): void;
  problem(): Problem | undefined;
  close(isRemoved: boolean): void;
}

/** A device whose units name the currency. It appears once that is known, since a changed unit breaks statistics. */
export function createPricedDevice({ homeAssistant }: ServiceContext): PricedDevice {
  let shown: { currency: string; handle?: OwnDeviceHandle } = { currency: '' };
  return {
    update(currency, device, values) {
      if (currency !== '' && currency !== shown.currency) {
        shown.handle?.close(false);
        shown = { currency, handle: homeAssistant?.expose(device()) };
      }
      shown.handle?.update(values);
    },
    problem: () => shown.handle?.problem?.(),
    close: (isRemoved) => shown.handle?.close(isRemoved),
  };
}
