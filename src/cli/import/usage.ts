import { READING_USAGE } from '../../import/reading-options';
import { SLOT_MINUTES } from '../../import/series/slots';

export const TOKEN_VARIABLE = 'HOME_ASSISTANT_TOKEN';

export const USAGE = `Usage: battery-commons import FILE... [options]
       battery-commons import --home-assistant URL [options]

Adds a home to a scenario, which it makes if there is none. A FILE is a meter's export (CSV, xlsx, NEM12 or Green
Button, zipped or not), or Home Assistant's history.csv or energy.csv. Several files are the meters of one home.
With a URL it reads the last year of statistics, of the meters in the Energy settings.

Scenario
  --out FILE.json         The scenario (default: scenario.json)
  --home NAME             The home's name (default: the file's)
  --replace               Overwrite the meters that this home already has in these roles
  --time-zone ZONE        Such as Europe/Berlin
  --currency CODE         Such as EUR
  --battery-kwh SIZE      A battery to try, with --battery-kw POWER (default: half its size)
  --max-delay-hours N     How long the flexible load may wait (default: 12)
  --from DATE             The first day to import, such as 2026-01-01, with --until DATE for the last
  --shift-weeks N         Move the data in time, to meet homes or prices of another year
  --slot-minutes N        ${SLOT_MINUTES.join(', ')} (default: as the data)

Prices
  --import-price PRICE    A flat tariff per kWh, with --export-price PRICE
  --prices FILE           Or a download of ENTSO-E, SMARD, Nord Pool or Octopus, or time, import_price and export_price
  --price-entity ID       Or an entity's past, with --home-assistant (default: the one in the Energy settings)
  --price-column NAME     Where the file has several prices
  --price-unit UNIT       Such as EUR/MWh or ct/kWh, where the source does not say
  --fee-per-kwh PRICE     Added to each import price, before --vat-percent N
  --export-fee-per-kwh PRICE  Export is paid the source's price less this

Meters: columns, entities or whole files, found by their names unless you name them. Repeat a flag, or write "T1 + T2", to sum.
  --load NAME             All that the home uses
  --pv NAME               Solar production
  --grid-import NAME      With --grid-export NAME, or alone for a meter that runs both ways
  --battery-charge NAME   With --battery-discharge NAME: an existing battery, whose flow is taken out
  --flexible NAME         A part of the load that may wait

Reading, where the file leaves it open
  --time NAME             The column of times
  --unit UNIT             W, kW, Wh, kWh or MWh. NAME=UNIT sets it for one meter
  --values KIND           cumulative for a running total, interval for the energy of each row
  --stamped-at start|end  Which end of its interval a row's time is (default: as the file shows, or start)
${READING_USAGE}

Home Assistant
  --token-file FILE       Holds a long-lived access token. Or set ${TOKEN_VARIABLE}`;
