import type { Problems, Reasons } from '../translation';

export const reasons: Reasons = {
  'household/coordinated': ({ localPrice }, format) =>
    `In de buurt kost een kWh in dit tijdvak naar verwachting ${format.price(localPrice)}.`,
  'household/alone': ({ localPrice }, format) =>
    `Volgens de prijzen en het eerdere verbruik van dit huishouden kost een kWh in dit tijdvak naar verwachting ${format.price(localPrice)}.`,
  'household/booked': ({ paid, alone }, format) =>
    `${format.price(paid)} geboekt; zonder delen was het ${format.price(alone)} geweest.`,
  'household/resumed': 'De sturing staat aan: apparaten mogen weer wachten.',
  'household/paused': 'De sturing is gepauzeerd: geen enkel apparaat wacht.',
  'household/dimmed': ({ limitKw }, format) =>
    `De netbeheerder heeft het huishouden begrensd op ${format.number(limitKw, 2)} kW.`,
  'household/undimmed': 'Het huishouden is niet meer begrensd.',
  'role/dimming': 'begrenzingssignaal',
  'household/curtailing': ({ exportPrice }, format) =>
    `De teruglevering is gestopt, want elke teruggeleverde kWh zou ${format.price(-exportPrice)} kosten.`,
  'household/exporting': 'De teruglevering is niet meer gestopt: op de omvormer geldt weer je eigen limiet.',
};

export const problems: Problems = {
  'household/limit-passed': ({ limitKw, phase }, format) => ({
    cause: `${phase === undefined ? 'Het huishouden' : `Fase ${phase}`} zit al meer dan een minuut boven de limiet van ${format.number(limitKw, 2)} kW.`,
    cure: 'Zet iets uit. Had een apparaat of de batterij ruimte moeten maken, bekijk dan het probleem bij die node.',
  }),
  'household/no-prices': {
    cause: 'Het huishouden kent geen actuele prijs, dus geen enkel apparaat wacht.',
    cure: 'Voeg een node voor het tarief toe en kies die in het huishouden, of controleer de coördinator.',
  },
  'household/no-coordinator': {
    cause: 'De coördinator heeft voor dit tijdvak geen aanbod gedaan, dus het huishouden gaat alleen verder.',
    cure: 'Controleer of de coördinator draait, prijzen heeft en dezelfde buurt gebruikt.',
  },
  'household/clocks-differ': {
    cause: 'Het aanbod van de coördinator geldt voor een andere tijd dan de klok van deze computer aangeeft.',
    cure: 'Zet op beide computers netwerktijd (NTP) aan.',
  },
  'household/no-meter': {
    cause: 'Het huishouden heeft geen meetwaarde voor net of verbruik. De energie wordt dus niet gedeeld of geboekt.',
    cure: 'Kies een net- of verbruikssensor in de node, of stuur meetwaarden in een bericht.',
  },
  'household/battery-not-measured': {
    cause:
      'De meter van het huishouden telt de batterij mee, maar het vermogen daarvan is onbekend en kan er niet af worden gehaald.',
    cure: 'Kies een batterijnode die het vermogen of de energie meet.',
  },
  'household/not-granted': ({ id }) => ({
    cause: `De coördinator beantwoordt de aanvragen van "${id}" niet.`,
    cure: 'Controleer of deze naam in de ledenlijst van de coördinator staat, en of geen ander huishouden die gebruikt.',
  }),
  'household/duplicate-id': ({ id }) => ({
    cause: `Een ander huishouden gebruikt ook de id "${id}".`,
    cure: 'Geef elk huishouden een eigen naam en deelnamecode.',
  }),
  'household/booking-differs': ({ startMs, timeZone }, format) => ({
    cause: `De geboekte energie voor het tijdvak vanaf ${format.dateAndTime(startMs, timeZone)} wijkt af van de meter van dit huishouden.`,
    cure: 'Vraag de beheerder van de coördinator om een afrekening, en vergelijk die met de meter.',
  }),
  'household/limit-unguarded/no-sensor': {
    cause:
      'De vermogenslimiet telt alleen de apparaten, want geen sensor toont het overige verbruik van het huishouden.',
    cure: 'Kies een net- of verbruikssensor in het huishouden.',
  },
  'household/limit-unguarded/slow': {
    cause:
      'De meter van het huishouden toont een verandering pas na meer dan twee minuten. De vermogenslimiet kan dus ongemerkt worden overschreden.',
    cure: 'Kies een vermogenssensor die het hele huishouden meet en minstens elke minuut meldt, of verlaag de limiet.',
  },
  'household/limit-unguarded/slow-phase': {
    cause:
      'Een fasesensor meldt minder vaak dan elke twee minuten. De limiet per fase kan dus ongemerkt worden overschreden.',
    cure: 'Kies sensoren die minstens elke minuut melden, of verlaag de limiet.',
  },
  'household/limit-unguarded/phases': ({ missing }) => ({
    cause: `De limiet per fase is op fase ${missing.join(' en ')} niet te bewaken, omdat een sensor ontbreekt.`,
    cure: 'Kies voor elke fase een vermogens- of stroomsensor. Een huishouden met één fase heeft alleen de vermogenslimiet nodig.',
  }),
  'household/dimming-passed': ({ limitKw }, format) => ({
    cause: `De netbeheerder staat ${format.number(limitKw, 2)} kW toe, en het huishouden neemt al ruim een minuut meer af.`,
    cure: 'Zet iets uit. Een lopend programma wordt nooit onderbroken, en ook niets dat gepauzeerd is of waarbij we alleen meekijken.',
  }),
  'household/dimming-unreadable': ({ entityId, state }) => ({
    cause: `Het begrenzingssignaal ${entityId} toont "${state}", en dat is niet aan, uit of een vermogen.`,
    cure: 'Kies een binaire sensor, of een sensor die de limiet in W of kW geeft.',
  }),
  'household/peak-unmeasured': {
    cause:
      'Het tarief rekent kosten voor de piek, maar geen sensor toont de afname van het huishouden. Daarom tellen alleen de apparaten.',
    cure: 'Kies een net- of verbruikssensor in het huishouden.',
  },
  'household/cannot-curtail/unavailable': ({ entityId }) => ({
    cause: `Terugleveren kost geld, maar de terugleverlimiet ${entityId} toont geen getal.`,
    cure: 'Controleer of de entiteit bestaat en is ingeschakeld, en of de omvormer verbonden is.',
  }),
  'household/cannot-curtail/no-way-back': ({ entityId, shown }) => ({
    cause: `De terugleverlimiet ${entityId} toont ${shown}, wat niet veilig terug te zetten is. Die wordt daarom met rust gelaten.`,
    cure: 'Zet die één keer op het hoogste dat je mag terugleveren.',
  }),
  'household/cannot-curtail/writes': ({ count }) => ({
    cause: `De terugleverlimiet is vandaag ${count} keer geschreven, en wordt nu met rust gelaten om de omvormer te sparen.`,
    cure: 'Je hoeft niets te doen. Morgen wordt de teruglevering weer beperkt.',
  }),
  'household/cannot-curtail/refused': ({ entityId }) => ({
    cause: `De terugleverlimiet ${entityId} heeft de lagere waarde niet overgenomen.`,
    cure: 'Sta schrijven toe in de integratie, en probeer de limiet met de hand in te stellen.',
  }),
  'household/cannot-curtail/ignored': ({ entityId }) => ({
    cause: `Het huishouden blijft terugleveren, terwijl ${entityId} op de laagste waarde staat.`,
    cure: 'Zet de terugleverbeperking van de omvormer aan, en controleer of die voor alle panelen geldt.',
  }),
  'household/export-limit-stuck': ({ entityId, ownerValue }, format) => ({
    cause: `De terugleverlimiet ${entityId} kon niet worden teruggezet op ${format.number(ownerValue)}. We blijven het proberen.`,
    cure: 'Controleer of de omvormer verbonden is, of stel de limiet met de hand in.',
  }),
};
