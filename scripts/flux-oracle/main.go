// Runs Flux's own libraries on test cases, so that podfit's results can be compared with theirs.
// It reads a JSON list of cases on standard input, and prints a list with one result for each.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

	"github.com/fluxcd/pkg/apis/meta"
	"github.com/fluxcd/pkg/chartutil"
	"github.com/fluxcd/pkg/kustomize"
	"github.com/go-logr/logr"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime/schema"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/kustomize/api/provider"
	"sigs.k8s.io/kustomize/api/resource"
)

type testCase struct {
	// A Flux Kustomization, and the folder that holds its source. The generator writes into that folder.
	Kustomization map[string]any
	Root          string
	// An object to substitute the Kustomization's variables in, with no build. That is much faster.
	Object map[string]any
	// The spec of a HelmRelease. It is used if there is no Kustomization.
	Release struct {
		Values     map[string]any
		ValuesFrom []meta.ValuesReference
	}
	// The ConfigMaps and Secrets of the cluster, by names such as "Secret/db".
	Objects map[string]json.RawMessage
}

type result struct {
	Value any    `json:"value"`
	Error string `json:"error,omitempty"`
}

// cluster answers the only call that the libraries make.
type cluster struct {
	client.Client
	objects map[string]json.RawMessage
}

func (c cluster) Get(_ context.Context, key client.ObjectKey, into client.Object, _ ...client.GetOption) error {
	kind := filepath.Ext(fmt.Sprintf("%T", into))[1:]
	object, found := c.objects[kind+"/"+key.Name]
	if !found {
		return apierrors.NewNotFound(schema.GroupResource{Resource: kind}, key.Name)
	}
	return json.Unmarshal(object, into)
}

// build generates the kustomization and builds it, as kustomize-controller does.
func build(c testCase) ([]*resource.Resource, error) {
	path, _, _ := unstructured.NestedString(c.Kustomization, "spec", "path")
	folder := filepath.Join(c.Root, path)
	generator := kustomize.NewGenerator(c.Root, unstructured.Unstructured{Object: c.Kustomization})
	if _, err := generator.WriteFile(folder); err != nil {
		return nil, err
	}
	built, err := kustomize.SecureBuild(c.Root, folder, false)
	if err != nil {
		return nil, err
	}
	return built.Resources(), nil
}

func substitute(c testCase) (*resource.Resource, error) {
	object, err := provider.NewDefaultDepProvider().GetResourceFactory().FromMap(c.Object)
	if err != nil {
		return nil, err
	}
	strategy, _, _ := unstructured.NestedString(c.Kustomization, "spec", "postBuild", "substituteStrategy")
	kustomization := unstructured.Unstructured{Object: c.Kustomization}
	always := kustomize.SubstituteWithAlways(strategy == "Always")
	_, err = kustomize.SubstituteVariables(context.Background(), cluster{objects: c.Objects}, kustomization, object, always)
	return object, err
}

func run(c testCase) (any, error) {
	if c.Object != nil {
		return substitute(c)
	}
	if c.Kustomization != nil {
		return build(c)
	}
	return chartutil.ChartValuesFromReferences(context.Background(), logr.Discard(), cluster{objects: c.Objects}, "", c.Release.Values, c.Release.ValuesFrom...)
}

func main() {
	var cases []testCase
	if err := json.NewDecoder(os.Stdin).Decode(&cases); err != nil {
		panic(err)
	}
	results := make([]result, len(cases))
	for index, c := range cases {
		if value, err := run(c); err != nil {
			results[index].Error = err.Error()
		} else {
			results[index].Value = value
		}
	}
	if err := json.NewEncoder(os.Stdout).Encode(results); err != nil {
		panic(err)
	}
}
