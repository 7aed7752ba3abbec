FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
RUN apt-get update && apt-get install --yes --no-install-recommends clang zlib1g-dev
WORKDIR /source
COPY .editorconfig Directory.Build.props Directory.Packages.props global.json ./
COPY src/ src/
RUN dotnet publish src/Cli --output /program

FROM mcr.microsoft.com/dotnet/runtime-deps:10.0
COPY --from=build /program/resplru /usr/local/bin/resplru
COPY deploy/container.conf /etc/resplru/resplru.conf
COPY deploy/entrypoint.sh /usr/local/bin/entrypoint.sh
ENV RESPLRU_BASE_CONFIG=/etc/resplru/resplru.conf
RUN ln --symbolic resplru /usr/local/bin/redis-server && mkdir /data && chown "$APP_UID" /data
USER $APP_UID
WORKDIR /data
VOLUME /data
EXPOSE 6379
ENTRYPOINT ["sh", "/usr/local/bin/entrypoint.sh"]
