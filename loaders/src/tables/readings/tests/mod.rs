mod generated;
mod makers;
mod misreadings;
mod stored;
mod support;
mod times;
