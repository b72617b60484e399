import { startLink } from "./node/link.js";
import { outcomeMessage } from "./parts/reports.js";
import { toast } from "./parts/toasts.js";
import "./views/app.js";

// Notes can say where saves went, so they stay until they are dismissed.
startLink((outcome) => toast(outcomeMessage(outcome), { topic: outcome.id, stays: outcome.notes !== undefined }));
