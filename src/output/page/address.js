// Keeps the place, the view and a front's plan in the address, as in #plan=3&at=12.5&from=10&to=15.
// Distances are in the page's own unit.

// Browsers refuse a page that changes its address much more often than this.
const ADDRESS_APART_MS = 350;
const address = { plan: null, isWaiting: false, isStale: false };

function keepAddress() {
  address.isStale = address.isWaiting;
  if (address.isWaiting) return;
  const [from, to] = shownLength() < roadLength() ? view.stretch : [null, null];
  const given = Object.entries({ plan: address.plan, at: pinnedDistance(), from, to }).filter(([, value]) => value !== null);
  history.replaceState(null, "", "#" + given.map(([key, value]) => `${key}=${+value.toFixed(4)}`).join("&"));
  address.isWaiting = true;
  setTimeout(() => {
    address.isWaiting = false;
    if (address.isStale) keepAddress();
  }, ADDRESS_APART_MS);
}

// Shows what the address names, now and whenever the reader edits it. `showNumbered` takes a plan's number, or null.
function start(showNumbered) {
  function follow() {
    const named = new URLSearchParams(location.hash.slice(1));
    const number = key => Number.isFinite(parseFloat(named.get(key))) ? parseFloat(named.get(key)) : null;
    showNumbered(number("plan"));
    view.pinned = rowAt(view.plan, number("at") ?? 0);
    const from = number("from") ?? 0;
    showStretch(from, (number("to") ?? Infinity) - from);
  }
  follow();
  addEventListener("hashchange", follow);
}
