import { InputError } from '../../common/explanation';

/** A word for a hundredth, anywhere in the unit: missing one would make every price a hundred times too high. */
const HUNDREDTHS = /¢|c[eé]nt|(?<!\p{L})([öøo]re|(euro?)?cts?|c|p|pence|snt|rp|rappen|gr)(?!\p{L})/iu;
/** Any other word before the slash is taken for a currency, since some integrations let their users type one. */
const NO_MONEY = /co[2₂]|%|°|percent/i;
const WHOLE_UNITS = /^([A-Z]{3}|[A-Z]{0,2}\p{Sc}|kr\.?|zł|Kč|Ft|R)$/u;
const KWH_PER_UNIT: Record<string, number> = { wh: 0.001, kwh: 1, mwh: 1000 };

/** What to divide a price in this unit by, to get whole currency units per kWh. Undefined for any other unit. */
export function priceDivisor(unit: string, isInCents = false): number | undefined {
  const [money = '', energy, ...rest] = unit.split('/').map((part) => part.trim());
  // C$ is the Canadian dollar.
  const isHundredth = (HUNDREDTHS.test(money) && money !== 'C$') || money === 'GBp';
  if (rest.length > 0 || NO_MONEY.test(money)) return undefined;
  if (energy === undefined && !isHundredth && !WHOLE_UNITS.test(money)) return undefined;
  const kwh = KWH_PER_UNIT[energy?.toLowerCase() ?? 'kwh'];
  return typeof kwh === 'number' ? kwh * (isHundredth || isInCents ? 100 : 1) : undefined;
}

export function unknownPriceUnit(subject: string, unit: unknown): InputError {
  return new InputError(`${subject} has the unit "${unit}", which is not a price per kWh, MWh or Wh.`);
}

/** 18.4 per MWh is 0.0184, not 0.018399999999999996. */
export function withoutDust(price: number): number {
  // Most prices have few digits, and going through text is slow.
  if (Math.abs(price) < 1e5 && Math.round(price * 1e8) / 1e8 === price) return price + 0;
  return Number(price.toPrecision(14)) + 0;
}
