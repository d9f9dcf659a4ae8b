/** The view in which a Tabs widget draws its bar. */
export const barOf = (tabs) => tabs.window.views.find(({ name }) => name === "tabs");
