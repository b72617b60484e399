/** Where the player is: #/PAGE, or #/games/ID. Game IDs need no escaping. */
export function route() {
  const [, page = "", id = ""] = location.hash.split("/");
  return { page: page || "games", id };
}
