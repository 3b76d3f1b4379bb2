import type { Problems, Reasons } from '../translation';

export const reasons: Reasons = {
  'journal/stored-sentence': ({ text }) => text,
};

export const problems: Problems = {
  'node/bad-settings': ({ message }) => ({
    cause: `Die Einstellungen des Nodes sind nicht verwendbar: ${message}`,
    cure: 'Korrigiere sie, und klicke auf „Deploy“.',
  }),
  'node/internal-error': ({ message }) => ({
    cause: `Die Steuerung wurde nach einem unerwarteten Fehler gestoppt: ${message}.`,
    cure: 'Sie startet in einer Minute neu. Wenn das öfter vorkommt, melde es bitte.',
  }),
};
