package service_test

import (
	"context"
	"errors"
	"testing"

	"github.com/lanspread/lanspread/pkg/bus"
	"github.com/lanspread/lanspread/pkg/config"
	"github.com/lanspread/lanspread/pkg/contract"
	"github.com/lanspread/lanspread/pkg/service"
	"github.com/lanspread/lanspread/pkg/service/servicetest"
	"github.com/lanspread/lanspread/pkg/testkit"
)

func TestAServiceComesBackAfterAPanicAFailureAndAChangedSetting(t *testing.T) {
	node := servicetest.New(t, map[string]any{"name": "First"})
	lives, names := 0, make(chan string, 1)
	node.Start(contract.Library, func(ctx context.Context, env service.Env) error {
		env.Ready()
		switch lives++; lives {
		case 1:
			panic("boom")
		case 2:
			return errors.New("disk gone")
		}
		started := env.Settings.Get()
		names <- started.Name
		return service.UntilChanged(ctx, env, started, func(s config.Settings) string { return s.Name })
	})
	first := <-names
	before, _ := contract.Ping(contract.Library).Call(t.Context(), node.Bus, bus.None{})
	if err := node.Settings.Update(map[string]any{"name": "Second"}); err != nil {
		t.Fatal(err)
	}
	if second := <-names; first != "First" || second != "Second" {
		t.Errorf("it ran as %q, then as %q", first, second)
	}
	if health, err := contract.Ping(contract.Library).Call(t.Context(), node.Bus, bus.None{}); err != nil || health.Version != "test" || before.RunID == "" || health.RunID == before.RunID {
		t.Errorf("ping: %+v, then %+v, %v", before, health, err)
	}
}

func TestAFailureBeforeReadyEndsEveryService(t *testing.T) {
	server, err := bus.StartInProcess()
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	taken := errors.New("the port is taken")
	err = service.Supervise(t.Context(), server.Endpoint(), servicetest.New(t, nil).Env, map[string]service.Run{
		contract.Gateway: func(context.Context, service.Env) error { return taken },
		contract.Library: func(ctx context.Context, _ service.Env) error { <-ctx.Done(); return nil },
	})
	if !errors.Is(err, taken) {
		t.Errorf("got %v", err)
	}
}

func TestTheReadyCallbackDoesNotHoldUpTheLastService(t *testing.T) {
	server, err := bus.StartInProcess()
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	ctx, quit := context.WithTimeout(t.Context(), testkit.Patience)
	serving := make(chan struct{})
	env := servicetest.New(t, nil).Env
	env.Ready = func() {
		<-serving
		quit()
	}
	err = service.Supervise(ctx, server.Endpoint(), env, map[string]service.Run{
		contract.Gateway: func(ctx context.Context, env service.Env) error {
			env.Ready()
			close(serving)
			<-ctx.Done()
			return nil
		},
	})
	if err != nil || !errors.Is(ctx.Err(), context.Canceled) {
		t.Errorf("got %v, %v", err, ctx.Err())
	}
}
