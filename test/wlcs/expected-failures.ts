/** Tests of WLCS 1.5 that contradict the protocol or themselves. Nothing else belongs here. */
export const EXPECTED_FAILURES = [
  {
    tests: /^XdgShellStableSubsurfaces\/SubsurfaceTest\.place_(above|below)_simple\/0$/,
    reason: "It puts the pointer over two stacked subsurfaces, and demands that neither has the focus.",
  },
  {
    tests: /^ClientSurfaceEventsTest\.frame_timestamp_increases$/,
    reason: "It requests one frame callback, and waits for it to fire twice.",
  },
];
