import type { ApplianceKind } from '../logic/kind';
import type { Preset } from '../logic/preset';
import { adjustable } from './adjustable';
import { car } from './car';
import { interruptible } from './interruptible';
import { programme } from './programme';
import { room } from './room';
import { tank } from './tank';

/** Every kind of appliance. */
export const KINDS: readonly ApplianceKind[] = [programme, interruptible, tank, room, adjustable, car];

export const PRESETS: Record<string, Preset> = Object.assign({}, ...KINDS.map(({ presets }) => presets));
