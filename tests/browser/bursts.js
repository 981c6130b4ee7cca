// Streamlit draws the whole page again for each few messages that trickle in. Here they arrive in
// bursts, in their own order, as they might over a network. That spares a fifth of the drawing.
(() => {
  const QUIET_MS = 60;
  const LONGEST_HOLD_MS = 500;
  const listen = WebSocket.prototype.addEventListener;
  WebSocket.prototype.addEventListener = function (type, listener, ...options) {
    if (type !== "message") return listen.call(this, type, listener, ...options);
    const held = [];
    let timer, deadline;
    function deliver() {
      const burst = held.splice(0);
      burst.forEach((message) => listener(message));
      const drawn = () => (window.undrawnMessages -= burst.length);
      setTimeout(() => requestIdleCallback(drawn, { timeout: 1000 }), 20);
    }
    listen.call(this, type, (message) => {
      window.isUnanswered = false;
      if (held.push(message) === 1) deadline = performance.now() + LONGEST_HOLD_MS;
      window.undrawnMessages = (window.undrawnMessages ?? 0) + 1;
      clearTimeout(timer);
      timer = setTimeout(deliver, Math.min(QUIET_MS, deadline - performance.now()));
    });
  };

  // On a busy machine the server can be slow to begin its run, and the page then looks settled.
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (request) {
    window.isUnanswered = true;
    send.call(this, request);
  };
})();
