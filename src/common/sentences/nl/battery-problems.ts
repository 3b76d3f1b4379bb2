import type { Problems, ProblemValues } from '../translation';
import type { Format } from '../wording';

import { kw, modeOf } from './battery';

type Refusal = ProblemValues<'battery/command-not-taken'>;

const CHECK_BREAKER = 'Controleer de zekering van de batterij, en of de omvormer een storing meldt.';
const CHECK_WRITING = 'Controleer of de integratie mag schrijven, en of niets anders de omvormer stuurt.';
const PUT_BACK = 'Controleer de integratie, of zet de instellingen met de hand terug. We blijven het proberen.';

const level = ({ entityId = '', isReserve }: ProblemValues<'battery/stale-reading/stuck'>): string =>
  isReserve ? 'De reserve' : `Het laadniveau ${entityId}`.trim();
const told = ({ mode, powerKw }: { mode: string; powerKw: number }, format: Format): string =>
  `De batterij kreeg de opdracht ${modeOf(mode)}${powerKw > 0 ? ` met ${kw(powerKw, format)}` : ''}`;
const notTaken = (mode: string, detail: string): string =>
  `De omvormer heeft de modus ${modeOf(mode)} niet overgenomen: ${detail}`;
const refusal = ({ mode, entityId, shown, wanted, message }: Refusal): string =>
  notTaken(
    mode,
    message ?? (entityId ? `${entityId} toont "${shown}" in plaats van "${wanted}".` : 'de opdracht is mislukt.'),
  );

export const problems: Problems = {
  'battery/no-power-reading': {
    cause:
      'Het vermogen van de batterij wordt niet gemeten. De energie kan dus niet worden geboekt, en opdrachten zijn niet te controleren.',
    cure: 'Kies de vermogenssensor of beide energiemeters, of stuur "power" in een bericht.',
  },
  'battery/unknown-unit': (values) => ({
    cause: `${level(values)} heeft ${values.unit ? `de eenheid "${values.unit}"` : 'geen eenheid'}.`,
    cure: 'Gebruik een meetwaarde in %, Wh of kWh.',
  }),
  'battery/implausible-reading/range': (values, format) => ({
    cause: `${level(values)} geeft "${values.shown}" ${values.unit} aan, wat niet kan bij een batterij van ${format.number(values.capacityKwh)} kWh.`,
    cure: 'Controleer de meetwaarde, de eenheid en de capaciteit.',
  }),
  'battery/implausible-reading/jump': (values) => ({
    cause: `${level(values)} is verder versprongen dan de batterij kan laden of ontladen.`,
    cure: 'De waarde geldt als die vijf minuten aanhoudt.',
  }),
  'battery/stale-reading/stuck': (values) => ({
    cause: `${level(values)} verandert niet, terwijl de batterij wel werkt.`,
    cure: 'Controleer de sensor en de integratie.',
  }),
  'battery/stale-reading/no-message': ({ hasHadOne }) => ({
    cause: `Er is ${hasHadOne ? 'al een uur' : 'nog'} geen bericht met het laadniveau gekomen.`,
    cure: 'Kies de entiteit in de node, of stuur minstens elk uur "state-of-charge".',
  }),
  'battery/calendar-unreadable': ({ entityId, message }) => ({
    cause: `De stroomonderbrekingen in ${entityId} konden niet worden gelezen: ${message}`,
    cure: 'Controleer de kalender in Home Assistant. De al bekende onderbrekingen blijven gelden.',
  }),
  'battery/battery-idle': {
    cause: 'De batterij doet al een uur niets, terwijl er lading in zit en de locatie netstroom afneemt.',
    cure: CHECK_BREAKER,
  },
  'battery/battery-not-obeying/still': (values, format) => ({
    cause: `${told(values, format)}, maar doet niets.`,
    cure: CHECK_BREAKER,
  }),
  'battery/battery-not-obeying/moving': (values, format) => ({
    cause: `${told(values, format)}, maar ${values.measuredKw > 0 ? 'laadt' : 'ontlaadt'} met ${kw(Math.abs(values.measuredKw), format)}.`,
    cure: 'Controleer of het teken van het vermogen moet worden omgekeerd, en of niets anders de batterij stuurt.',
  }),
  'battery/battery-not-obeying/excess': (values, format) => ({
    cause: `${told(values, format)}, maar doet dat met ${kw(Math.abs(values.measuredKw), format)}.`,
    cure: 'Controleer de eenheid van de vermogensinstelling. Is die in ampère, controleer dan de batterijspanning in de node.',
  }),
  'battery/write-cap': ({ maxWritesPerDay }) => ({
    cause: `De ${maxWritesPerDay} schrijfacties naar de omvormer zijn voor vandaag op.`,
    cure: 'De sturing gaat om middernacht verder. Verhoog het aantal als de omvormer meer aankan.',
  }),
  'battery/cannot-command': ({ message }) => ({
    cause: `De batterij kan niet worden gestuurd: ${message}`,
    cure: 'Vergelijk de entiteiten en opties in de node van de batterij met Home Assistant.',
  }),
  'battery/cannot-command/unavailable': ({ entityId }) => ({
    cause: `${entityId} is niet beschikbaar, dus de huidige instelling kan niet worden opgeslagen.`,
    cure: 'Controleer de omvormer en de integratie in Home Assistant.',
  }),
  'battery/cannot-command/no-scale': ({ entityId, sensorId }) => ({
    cause: `${sensorId} geeft geen waarde, dus een vermogen is niet om te rekenen naar de eenheid van ${entityId}.`,
    cure: 'Controleer die sensor in Home Assistant.',
  }),
  'battery/cannot-command/voltage': ({ entityId, amps, volts, powerKw }, format) => ({
    cause: `${entityId} staat ${format.number(amps)} A toe, wat bij ${format.number(volts)} V ver onder de ${kw(powerKw, format)} van de batterij ligt. Misschien is het een hoogvoltbatterij.`,
    cure: 'Kies de spanningssensor van de batterij in de node, of vul de spanning in bij "Advanced".',
  }),
  'battery/cannot-restore/no-limit': ({ entityId, shown }) => ({
    cause: `${entityId} geeft ${shown} aan, wat "geen limiet" of een leesfout kan zijn. ${shown} terugschrijven zou de batterij blokkeren.`,
    cure: 'Zet de waarde één keer op het volle vermogen van de omvormer. De sturing begint dan vanzelf.',
  }),
  'battery/cannot-restore/range': ({ entityId, shown, min, max }, format) => ({
    cause: `${entityId} geeft ${shown} aan, maar accepteert alleen ${format.number(min)} tot ${format.number(max)}. Je instelling zou dus niet terug te zetten zijn.`,
    cure: 'Stel één keer een waarde in dat bereik in: bij een limiet het volle vermogen van de batterij. De sturing begint dan vanzelf.',
  }),
  'battery/cannot-restore/option': ({ entityId, shown }) => ({
    cause: `${entityId} toont "${shown}", wat niet te kiezen is. Je instelling zou dus niet terug te zetten zijn.`,
    cure: 'Kies de optie die normaal moet gelden. De sturing begint dan vanzelf.',
  }),
  'battery/command-not-taken': (values) => ({
    cause: refusal(values),
    cure: CHECK_WRITING,
  }),
  'battery/command-not-taken/no-action': ({ mode, action }) => ({
    cause: notTaken(mode, `Home Assistant kent de actie ${action} niet.`),
    cure: 'Geef de integratie toestemming om te schrijven. De opmerking bij de voorinstelling in de node noemt de modellen die niet te sturen zijn.',
  }),
  'battery/command-not-taken/unavailable': ({ mode, entityId }) => ({
    cause: notTaken(mode, `${entityId} is niet beschikbaar.`),
    cure: CHECK_WRITING,
  }),
  'battery/command-not-taken/not-saved': ({ mode }) => ({
    cause: notTaken(mode, 'je instellingen konden niet eerst worden opgeslagen.'),
    cure: CHECK_WRITING,
  }),
  'battery/normal-not-restored': (values) => ({
    cause: refusal(values),
    cure: PUT_BACK,
  }),
  'battery/normal-not-restored/unavailable': ({ mode, entityId }) => ({
    cause: notTaken(mode, `${entityId} is niet beschikbaar.`),
    cure: PUT_BACK,
  }),
  'battery/normal-not-restored/disconnected': {
    cause: notTaken('normal', 'Home Assistant was niet verbonden toen de node stopte.'),
    cure: PUT_BACK,
  },
};
