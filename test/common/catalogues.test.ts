import { describe, expect, it } from 'vitest';
import { CATALOGUES, LANGUAGES } from '../../src/common/sentences/format';

/** These pick one of several wordings, so they need a real value. */
const CHOICES = { refusedBy: 'dimming' };
/** Each value shows as its own name. A list can stand in for text too. */
const values = new Proxy({}, { get: (_, name) => CHOICES[name] ?? [`<${String(name)}>`] });
const quote = (value) => String(value.key ?? value);
const format = new Proxy(
  { problem: () => ({ cause: '<cause>', cure: '<cure>' }) },
  { get: (own, method) => own[method] ?? quote },
);

function valuesNamedBy(wording): string[] {
  const text = typeof wording === 'function' ? wording(values, format) : wording;
  return [...new Set<string>((text.cause ? `${text.cause} ${text.cure}` : String(text)).match(/<\w+>/g))].sort();
}

describe.each(LANGUAGES.filter((language) => language !== 'en'))('the language %s', (language) => {
  describe.each(['reasons', 'problems'])('in its %s', (kind) => {
    const [english, translated] = [CATALOGUES.en[kind], CATALOGUES[language][kind]];

    it('lacks no sentence', () => {
      expect(Object.keys(english).filter((key) => !translated[key])).toEqual([]);
    });

    it('names the same values as English', () => {
      for (const key of Object.keys(translated))
        expect.soft(valuesNamedBy(translated[key]), key).toEqual(valuesNamedBy(english[key]));
    });
  });
});
