import { startLink } from "./node/link.js";
import { failedStartMessage, outcomeMessage } from "./parts/reports.js";
import { toast } from "./parts/toasts.js";
import "./views/app.js";

startLink({
  // Notes can say where saves went, so they stay until they are dismissed.
  onOutcome: (outcome) => toast(outcomeMessage(outcome), { topic: outcome.id, stays: outcome.notes !== undefined }),
  onFailedStart(game) {
    const message = failedStartMessage(game);
    if (message) toast(message, { topic: game.id });
  },
});
