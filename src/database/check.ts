import { forEachPaced } from '../../db/pace.js';
import { ownerOf } from '../../db/records.js';
import type { Context } from './context.js';
import type { CheckReport } from './types.js';

export async function checkDatabase({ engine, replica }: Context): Promise<CheckReport> {
  const state = await replica.reload();
  const [userCount, fingers] = [state.users.size, [...state.tables.fingers]];
  const formats = fingers.length > 0 ? (await engine.matcher.get()).formats : [];
  const unusableFingers: { userId: number; finger: number }[] = [];
  await forEachPaced(fingers, ([id, record]) => {
    const { features } = engine.sealer.openTemplate(state.openFinger(id, record));
    const { user, finger } = ownerOf(id);
    if (!formats.includes(features.format)) unusableFingers.push({ userId: user, finger });
  });
  return { userCount, fingerCount: fingers.length, unusableFingers };
}
