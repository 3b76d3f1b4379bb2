import type { CoordinatorHandle, Directory } from '../../platform/services/directory';
import type { BatteryView, CoordinatorView, HouseholdView, TariffView } from '../../platform/services/views';

/** What the dashboard can show: a coordinator's site with the homes of it that run here, or one home. */
export interface Place {
  id: string;
  name: string;
  /** Whose prices, past and plans are shown. */
  market: CoordinatorView | HouseholdView;
  homes: HouseholdView[];
  site?: { handle: CoordinatorHandle; view: CoordinatorView };
  battery?: BatteryView;
}

/** Everything that this Node-RED runs, looked at once. */
export interface Survey {
  places: Place[];
  homes: HouseholdView[];
  coordinators: CoordinatorView[];
  batteries: BatteryView[];
  tariffs: TariffView[];
}

const collator = new Intl.Collator('en', { numeric: true });

export function byName(a: { name: string }, b: { name: string }): number {
  return collator.compare(a.name, b.name);
}

export function isSingleHome({ site, homes }: Place): boolean {
  return !site || (homes.length === 1 && site.view.members.length <= 1);
}

export function survey(directory: Directory): Survey {
  const households = directory.households
    .all()
    .map((handle) => ({ handle, view: handle.view() }))
    .sort((a, b) => byName(a.view, b.view));
  const sites = directory.coordinators.all().map((handle) => ({ handle, view: handle.view() }));

  const sitePlaces = sites.map((site): Place => {
    const memberIds = new Set(site.view.members.map(({ id }) => id));
    const homes = households
      .filter(({ handle }) => handle.isLocal === site.handle.isLocal && (handle.isLocal || memberIds.has(handle.id)))
      .map(({ view }) => view);
    const battery = directory.batteries.find(site.view.batteryNodeId ?? '')?.view();
    const place = { id: site.view.nodeId, name: site.view.name, market: site.view, homes, site, battery };
    return isSingleHome(place) ? { ...place, name: homes[0]?.name ?? place.name } : place;
  });

  // A home with its own battery is its site, and is listed once.
  const covered = new Set(sitePlaces.filter(isSingleHome).flatMap(({ homes }) => homes));
  const homes = households.map(({ view }) => view);
  const homePlaces = homes
    .filter((home) => !covered.has(home))
    .map((home): Place => ({ id: home.nodeId, name: home.name, market: home, homes: [home] }));

  return {
    places: [...sitePlaces, ...homePlaces],
    homes,
    coordinators: sites.map(({ view }) => view),
    batteries: directory.batteries.all().map((battery) => battery.view()),
    tariffs: directory.tariffs.all().map((tariff) => tariff.view()),
  };
}

/** The first place stands in for one that is gone, so that a bookmark outlives a redeploy. */
export function findPlace({ places }: Survey, id: string): Place | undefined {
  return places.find((place) => place.id === id) ?? places[0];
}
