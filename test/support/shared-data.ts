import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** Other people's measurements lie beside the repository, never in it. */
export const sharedPath = (...parts) => resolve(__dirname, '../../../shared', ...parts);

export const hasSharedData = existsSync(sharedPath('data'));

if (!hasSharedData) console.warn('Tests on measured data are skipped: there is no ../shared/data folder.');
