import type { Problems } from '../translation';

const RESTORE =
  'Controleer de schijf, en zet zo nodig een back-up terug. Verwijder het apart gezette bestand om deze melding te wissen.';

export const problems: Problems = {
  'store/disk-full': ({ location }) => ({
    cause: `De schijf is vol, dus ${location} kan niet worden opgeslagen.`,
    cure: 'Maak ruimte vrij. Het opslaan gaat vanzelf verder.',
  }),
  'store/cannot-save': ({ location, message }) => ({
    cause: `${location} kan niet worden geschreven: ${message}.`,
    cure: 'Controleer de schijf, en of de gebruiker van Node-RED daar mag schrijven. Het opslaan gaat vanzelf verder.',
  }),
  'store/cannot-read': ({ location, message }) => ({
    cause: `${location} kan niet worden gelezen: ${message}. Het bestand blijft ongewijzigd.`,
    cure: 'Controleer de schijf, en of de gebruiker van Node-RED het bestand mag lezen. Herstart daarna de flows.',
  }),
  'store/state-too-new': ({ location }) => ({
    cause: `${location} is opgeslagen door een nieuwere versie van Battery Commons, en blijft ongewijzigd.`,
    cure: 'Installeer die versie opnieuw, of zet een back-up van de huidige versie terug.',
  }),
  'store/state-damaged': ({ location }) => ({
    cause: `Een statusbestand was beschadigd en is apart gezet als ${location}. De laatste wijzigingen ontbreken misschien.`,
    cure: RESTORE,
  }),
  'store/state-damaged/lost': ({ location }) => ({
    cause: `Een statusbestand was beschadigd en is apart gezet als ${location}. Er was geen goede kopie, dus de inhoud ontbreekt.`,
    cure: RESTORE,
  }),
  'store/ledger-damaged': ({ location }) => ({
    cause: `Een deel van het kasboek was beschadigd, en een kopie is apart gezet als ${location}. De goede regels blijven gelden.`,
    cure: 'Voer "battery-commons verify" uit, en zet dat bestand terug uit een back-up. Verwijder de kopie om deze melding te wissen.',
  }),
  'store/state-locked': ({ directory, processId }) => ({
    cause: `Een andere Node-RED (proces ${processId}) houdt ${directory} bezet, dus deze stuurt niets.`,
    cure: 'Stop de andere, of geef elk een eigen gebruikersmap. Is die gestopt, dan neemt deze het binnen seconden over.',
  }),
};
