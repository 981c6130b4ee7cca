// Keeps the visitor's work in the tab's own storage, and the page's design in its address.
// A new session, after a reload or a restart of the server, is first offered what is stored.
const KEY = "mainlobe";

export default function ({ parentElement, data, setStateValue }) {
  if (data.session) {
    if (parentElement.offeredTo === data.session) return;
    parentElement.offeredTo = data.session;
    let stored = null;
    try {
      stored = JSON.parse(sessionStorage.getItem(KEY));
    } catch {}
    const reloaded = stored?.address === location.href;
    setStateValue("offer", { work: stored?.work ?? "", reloaded, session: data.session });
    return;
  }
  // Browsers limit how often an address may change, so a drag is let settle first.
  clearTimeout(window.mainlobeKeeper);
  const page = location.pathname;
  const save = () => {
    try {
      sessionStorage.setItem(KEY, JSON.stringify({ work: data.work, address: location.href }));
    } catch {}
  };
  save();
  window.mainlobeKeeper = setTimeout(() => {
    if (location.pathname !== page) return;
    history.replaceState(history.state, "", page + (data.link ? `?d=${data.link}` : ""));
    save();
  }, 250);
}
