import type { Problems, Reasons } from '../translation';

export const reasons: Reasons = {
  'journal/stored-sentence': ({ text }) => text,
};

export const problems: Problems = {
  'node/bad-settings': ({ message }) => ({
    cause: `De instellingen van de node zijn niet bruikbaar: ${message}`,
    cure: 'Verbeter ze, en klik op "Deploy".',
  }),
  'node/internal-error': ({ message }) => ({
    cause: `De sturing is gestopt na een onverwachte fout: ${message}.`,
    cure: 'Over een minuut start die opnieuw. Gebeurt dit vaker, meld het dan.',
  }),
};
