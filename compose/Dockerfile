# The context is the repository's root: docker build -f compose/Dockerfile .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Cli --configuration Release --use-current-runtime --self-contained false --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# A volume mounted on /survey takes this owner, so the feeder can write to it.
RUN install --directory --owner "$APP_UID" /survey
COPY --from=build /app /app
USER $APP_UID
EXPOSE 8080
ENTRYPOINT ["dotnet", "/app/streamsurvey.dll"]
