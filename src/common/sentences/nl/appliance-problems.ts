import type { Problems, ProblemValues } from '../translation';
import type { Format } from '../wording';
import { entityOf } from './common';

const unreadable = (
  { role, entityId, state }: ProblemValues<'appliance/unusable-entity/flag'>,
  format: Format,
): string => `${entityOf(role, entityId, format)} geeft "${state}" aan.`;

export const problems: Problems = {
  'appliance/deadline-missed': {
    cause: 'De eindtijd is niet haalbaar, dus het gaat aan zodra het mag.',
    cure: 'Gebeurt dit vaker, kies dan een latere eindtijd of een kleinere behoefte, of verruim de toegestane uren.',
  },
  'appliance/nothing-ran': {
    cause: 'Het is vrijgegeven, maar verbruikt geen stroom.',
    cure: 'Start het opnieuw met de hand. Vergeet het zonder stroom zijn programma, gebruik dan een startactie in plaats van de slimme stekker.',
  },
  'appliance/nothing-ran/stalled': {
    cause: 'Het staat aan, maar verbruikt geen stroom.',
    cure: 'Controleer het apparaat, de zekering en de vermogenssensor.',
  },
  'appliance/switch-not-obeying': {
    cause: 'De schakelaar heeft onze opdracht niet bevestigd.',
    cure: 'Controleer de slimme stekker en de verbinding ermee.',
  },
  'appliance/left-off': {
    cause: 'Het is meer dan een dag geleden met de hand uitgezet, en wat iemand heeft uitgezet, zetten wij nooit aan.',
    cure: 'Zet het aan, of stuur "resume".',
  },
  'appliance/floor-unseen': {
    cause: 'De ondergrenssensor geeft geen waarde, dus het wordt niet tegengehouden.',
    cure: 'Controleer de sensor, of stuur minstens elk uur "floor".',
  },
  'appliance/over-power-limit': {
    cause: 'Het vraagt meer vermogen dan de limiet van het huishouden toelaat.',
    cure: 'Pas het vermogen of de fase van het apparaat aan, of de limiet van het huishouden.',
  },
  'appliance/no-power-reading': {
    cause: 'De start van een programma is te zien aan het vermogen, maar er is geen meetwaarde.',
    cure: 'Kies de vermogenssensor van de slimme stekker, of stuur berichten met "power".',
  },
  'appliance/command-refused': ({ action, entityId, message }) => ({
    cause: `Home Assistant heeft ${action} voor ${entityId} geweigerd: ${message}`,
    cure: 'Probeer die actie in de ontwikkelhulpmiddelen, en controleer het apparaat.',
  }),
  'appliance/slow-power-sensor': {
    cause:
      'De vermogenssensor meldt zich pas na minuten. Een start wordt daardoor te laat gezien, en het draait meteen.',
    cure: 'Laat de slimme stekker binnen seconden melden, of gebruik een startactie.',
  },
  'appliance/opens-under-load': {
    cause:
      'Het verwarmt vanaf de eerste seconden. De slimme stekker schakelt dus onder volle belasting uit, waardoor de contacten slijten.',
    cure: 'Gebruik een slimme stekker of magneetschakelaar die deze belasting mag schakelen, of een startactie.',
  },
  'appliance/unusable-entity/status': (values, format) => ({
    cause: unreadable(values, format),
    cure: 'Kies een entiteit die aan of uit geeft, of vul de woorden voor "geen auto" in bij "Unplugged when".',
  }),
  'appliance/unusable-entity/no-off-option': ({ role, entityId, options }, format) => ({
    cause: `${entityOf(role, entityId, format)} heeft geen optie die duidelijk "uit" betekent (${options.join(', ')}).`,
    cure: 'Vul de optie die het apparaat tegenhoudt in bij "Off option", of kies de laadpaal in de node.',
  }),
  'appliance/unusable-entity/no-on-option': ({ role, entityId, options }, format) => ({
    cause: `${entityOf(role, entityId, format)} staat uit, en de gewone modus is niet bekend (${options.join(', ')}).`,
    cure: 'Schakel één keer naar die modus, of vul die in bij "On option".',
  }),
  'appliance/unusable-entity/option': ({ role, entityId, option, options }, format) => ({
    cause: `${entityOf(role, entityId, format)} kan niet op "${option}" worden gezet.`,
    cure: `Gebruik een van deze opties: ${options.join(', ')}.`,
  }),
  'appliance/unusable-entity/flag': (values, format) => ({
    cause: unreadable(values, format),
    cure: 'Kies een entiteit die aan of uit geeft.',
  }),
  'appliance/unusable-entity/number': (values, format) => ({
    cause: unreadable(values, format),
    cure: 'Kies een entiteit die een getal geeft.',
  }),
  'appliance/unusable-entity/deadline': (values, format) => ({
    cause: unreadable(values, format),
    cure: `Kies een entiteit die een tijd zoals 07:00, een datum met tijd of hoogstens ${values.hours} uur als getal geeft.`,
  }),
  'appliance/unusable-entity/unit': ({ role, entityId, unit, setUnit }, format) => ({
    cause: `${entityOf(role, entityId, format)} heeft de eenheid "${unit}", maar de node staat op ${setUnit}.`,
    cure: 'Kies een getal in A, W of kW, en de bijbehorende eenheid.',
  }),
  'appliance/unusable-entity/range': ({ role, entityId, min, max, setMin, setMax }, format) => ({
    cause: `${entityOf(role, entityId, format)} loopt van ${format.number(min)} tot ${format.number(max)}, maar de node staat op ${format.number(setMin)} tot ${format.number(setMax)}.`,
    cure: 'Zet het minimum en maximum van de node binnen dat bereik.',
  }),
};
