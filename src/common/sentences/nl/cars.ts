import type { Problems, Reasons } from '../translation';
import { decision } from './appliances';

export const reasons: Reasons = {
  'appliance/awaiting-level': decision('Wacht tot de auto zijn laadniveau meldt'),
  'appliance/level-unknown': decision('Laadt voor het geval de auto bijna leeg is'),
  'appliance/below-minimum': decision('Laadt meteen, want het laadniveau zit onder het minimum'),
  'appliance/charging-now': decision('Laadt meteen, zoals de laadmodus vraagt'),
  'appliance/solar-only': decision('Wacht alleen op een overschot aan zonnestroom'),
  'appliance/topping-up': decision('Laadt bij, want stroom is nu goedkoper dan de komende dagen'),
  'appliance/stopped-short': decision(
    'Blijft aan, want de auto neemt niets af: controleer de laadlimiet en het tijdschema van de auto',
  ),
  'role/car-level': 'laadniveausensor',
  'appliance/switching-phases': decision('Pauzeert om te wisselen tussen één en drie fasen'),
};

export const problems: Problems = {
  'car/level-doubted': {
    cause:
      'Het laadniveau is niet meegegaan met de geleverde energie. De auto wordt dus misschien verder geladen dan het doel.',
    cure: 'Controleer de laadniveausensor en de capaciteit van de auto.',
  },
  'car/level-doubted/range': ({ value }, format) => ({
    cause: `Het laadniveau geeft ${format.number(value)} aan, en dat is geen percentage. De auto wordt dus misschien verder geladen dan het doel.`,
    cure: 'Kies een sensor die 0 tot 100% geeft.',
  }),
  'car/no-surplus-reading': {
    cause:
      'Het laadt alleen met zonnestroom, maar het huishouden heeft geen vermogensmeting die een overschot kan tonen.',
    cure: 'Controleer de meter van het huishouden, of kies een andere laadmodus.',
  },
  'car/phases-not-switched': ({ entityId }) => ({
    cause: `De faseschakelaar ${entityId} is niet leesbaar, reageert niet of heeft geen optie zoals "1" of "one_phase".`,
    cure: 'Controleer of die niet op één fase blijft staan, en kies de keuze-entiteit die het aantal fasen instelt.',
  }),
};
