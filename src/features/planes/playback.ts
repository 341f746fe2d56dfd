import { delay } from "../../base/concurrency";
import type { Session } from "../../engine/session/session";
import type { Stage } from "../../engine/stage/stage";

/** Advances the state's `playback` axis, never faster than planes can be shown whole. Returns how to stop. */
export function drivePlayback(session: Session, stage: Stage): () => void {
  let playing = false;
  let stopped = false;
  const playback = () => (stopped ? null : session.state.getState().playback);
  async function play(): Promise<void> {
    playing = true;
    for (let now = playback(); now; now = playback()) {
      await Promise.all([stage.idle(), delay(1000 / now.fps)]);
      const axis = playback()?.axis;
      const size = session.dimensions.find(({ name }) => name === axis)?.size;
      if (axis && size)
        session.update({ position: { [axis]: ((session.state.getState().position[axis] ?? 0) + 1) % size } });
    }
    playing = false;
  }
  const unsubscribe = session.state.subscribe(() => playing || !playback() || play());
  return () => {
    stopped = true;
    unsubscribe();
  };
}
