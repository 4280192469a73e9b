// The library has an internal type of the same name.
global using Wave = StreamSurvey.Contracts.Wave;
