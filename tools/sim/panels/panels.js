// How the page draws the panels without CAN, by kind.
export const drawings = {};
