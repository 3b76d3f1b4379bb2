import type { Problems, ProblemValues, Reasons, ReasonValues } from '../translation';
import type { Format } from '../wording';

function expectedPrice({ localPrice, storedValuePerKwh }: ReasonValues<'coordinator/planned'>, format: Format): string {
  const worth =
    storedValuePerKwh === undefined ? '' : `, und eine gespeicherte ist ${format.price(storedValuePerKwh)} wert`;
  return `Eine kWh kostet in diesem Zeitfenster voraussichtlich ${format.price(localPrice)}${worth}.`;
}

const listOf = ({ names, moreCount }: ProblemValues<'coordinator/member-silent'>): string =>
  `${names.join(', ')}${moreCount > 0 ? ` und ${moreCount} weiteren` : ''}`;

export const reasons: Reasons = {
  'coordinator/no-prices': 'Normalbetrieb, da kein aktueller Preis bekannt ist.',
  'coordinator/no-state-of-charge': 'Normalbetrieb, da der Ladestand unbekannt ist.',
  'coordinator/second-coordinator': 'Normalbetrieb, da ein anderer Koordinator zuständig ist.',
  'coordinator/coordinator-stopped': 'Normalbetrieb, da der Koordinator gestoppt wurde.',
  'coordinator/planned': expectedPrice,
  'coordinator/lyapunov': expectedPrice,
  'coordinator/self-consumption': expectedPrice,
  'coordinator/settled': ({ localPrice }, format) =>
    `Das Zeitfenster wurde nach den Zählern mit ${format.price(localPrice)} je kWh abgerechnet.`,
};

export const problems: Problems = {
  'coordinator/no-prices': {
    cause:
      'Der Koordinator kennt keinen aktuellen Preis. Er macht deshalb kein Angebot, und die Batterie läuft im Normalbetrieb.',
    cure: 'Füge einen Node für den Tarif hinzu und wähle ihn im Koordinator aus, oder behebe das Problem, das dieser Node zeigt.',
  },
  'coordinator/limit-passed': ({ limitKw }, format) => ({
    cause: `Der Standort liegt seit mehr als einer Minute über seiner Bezugsgrenze von ${format.number(limitKw, 1)} kW.`,
    cure: 'Suche nach einem großen Verbraucher, den kein Haushalt steuert, und nach einem Haushalt, der pausiert ist oder keine Verbindung hat.',
  }),
  'coordinator/limit-unguarded': {
    cause:
      'Nichts misst die Leistung des Standorts. Seine Bezugsgrenze stützt sich deshalb auf die Angaben der Haushalte.',
    cure: 'Wähle den Netzsensor des Standorts im Koordinator, oder repariere ihn.',
  },
  'coordinator/no-battery': {
    cause: 'Der Koordinator findet seinen Batterie-Node nicht und verrechnet deshalb nur die Haushalte untereinander.',
    cure: 'Wähle den Batterie-Node im Koordinator aus, und prüfe, ob er läuft.',
  },
  'coordinator/no-members': {
    cause: 'Der Koordinator hat keine Mitglieder.',
    cure: 'Füge einen Node für einen Haushalt hinzu, oder trage die Haushalte ein, die sich über den Broker verbinden.',
  },
  'coordinator/second-coordinator': ({ isStandingDown }) => ({
    cause: `Ein anderer Koordinator macht Angebote in dieser Nachbarschaft. ${isStandingDown ? 'Dieser hier wurde später gestartet und tritt zurück.' : 'Er wurde später gestartet und sollte zurücktreten.'}`,
    cure: 'Entferne einen von beiden.',
  }),
  'coordinator/duplicate-id': (values) => ({
    cause: `Zwei Haushalte nutzen die Kennung von ${listOf(values)}. Nur einer von ihnen wird gehört.`,
    cure: 'Gib jedem Haushalt einen eigenen Namen und Beitrittscode.',
  }),
  'coordinator/member-silent': (values) => ({
    cause: `Von ${listOf(values)} kam seit über einer Stunde nichts.`,
    cure: 'Prüfe dort Node-RED und seine Verbindung. Die Energie wird gebucht, sobald die Verbindung wieder steht.',
  }),
  'coordinator/peak-not-planned': {
    cause: 'Der Tarif berechnet die Leistungsspitze, was in einer Nachbarschaft weder eingeplant noch aufgeteilt wird.',
    cure: 'Lösche Preis und Stufen der Leistungsspitze, und setze die Bezugsgrenze des Koordinators auf die Spitze, die du akzeptierst.',
  },
};
